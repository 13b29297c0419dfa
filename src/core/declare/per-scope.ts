// Tells the tokens that each scope binds for itself from all others.
import { tokenOptions } from './token.js';

export function isPerScope(token: unknown): token is symbol {
  return typeof token === 'symbol' && !!tokenOptions.get(token)?.perScope;
}
