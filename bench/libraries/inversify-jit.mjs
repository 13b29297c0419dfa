import { works } from './inversify.mjs';

export default works({ jitless: false });
