import { provide } from 'unthread';
import { FILTER } from '../notes.js';

export default provide(FILTER, { useValue: (text) => text.trim().replace(/\s+/g, ' ') });
