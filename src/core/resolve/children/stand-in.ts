// The container that a factory gets while it is not certain who will own what the factory makes.
import type { Container } from '../../declare/container.js';
import { during } from '../ambient.js';
import type { Carrier } from '../context.js';
import { borrowerOf, loanOf } from './loan.js';

/** The methods whose effect on a loan can be followed. */
const RESOLVING = /^(resolve(All|Async)?|invoke|isRegistered)$/;

/** Its calls count as the factory's own until the carrier is retired. Then it is simply the owner. */
export function standIn(carrier: Carrier): Container {
  const { container } = carrier.context.store;
  return new Proxy(container, {
    get(_, key) {
      const member: unknown = Reflect.get(container, key);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        const { context } = carrier;
        if (context.kind === 'place') return member.apply(context.store.container, args);
        const borrower = borrowerOf(context);
        // Any other method could capture something of the child's, so the child gets the instance.
        if (borrower && !RESOLVING.test(String(key))) loanOf(context)!.moveTo(borrower);
        const target = borrower ?? context.owner.home;
        return during(context, (): unknown => member.apply(target.container, args));
      };
    },
  });
}
