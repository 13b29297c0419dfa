import { token } from 'unthread';

export const TESTING = token<boolean>('testing');
