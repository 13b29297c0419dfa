import { provide } from 'unthread';
import { FILTER, MAX_LENGTH } from '../notes.js';

export default provide(FILTER, {
  deps: [MAX_LENGTH],
  useFactory: (maxLength) => (text) => [...text].slice(0, maxLength).join(''),
});
