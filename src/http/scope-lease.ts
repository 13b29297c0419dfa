import type { Scope } from 'unthread/core';

/** Whoever is told how the disposal of a request's scope went. */
export interface LeaseOwner<Request> {
  /** Receives a disposal error. It may throw or reject without harm. */
  readonly onError: (error: unknown, request: Request) => unknown;
  /** Is called when the disposal is over, however it went. */
  readonly onDisposed?: () => void;
}

/** A request's scope, which is disposed once, when the last hold on it is released. */
export class ScopeLease<Request> {
  #holds = 0;
  #ended = false;

  constructor(
    readonly scope: Scope,
    private readonly request: Request,
    private readonly owner: LeaseOwner<Request>,
  ) {}

  /** Keeps the scope open until the function that it returns is called. Later calls do nothing. */
  hold(): () => void {
    let held = true;
    this.#holds++;
    return () => {
      if (!held) return;
      held = false;
      if (--this.#holds === 0 && !this.#ended) this.#end();
    };
  }

  /** Calls `fn` beneath the scope. A framework's callback must run even if the scope is gone. */
  run<Result>(fn: () => Result): Result {
    if (this.#ended) return fn();
    let entered = false;
    try {
      return this.scope.run(() => ((entered = true), fn()));
    } catch (error) {
      if (entered) throw error;
      // The container was disposed under the request, which `use` will report.
      return fn();
    }
  }

  #end(): void {
    this.#ended = true;
    const { onDisposed } = this.owner;
    void this.scope.dispose().then(onDisposed, (error) => this.#report(error).then(onDisposed));
  }

  async #report(error: unknown): Promise<void> {
    try {
      await this.owner.onError(error, this.request);
    } catch (failure) {
      console.error('onError failed:', failure, '\nIt was given:', error);
    }
  }
}

/** The `onError` of a framework that has no logger. */
export function logDisposalError(error: unknown): void {
  console.error("A request's scope failed to dispose:", error);
}
