// Runs work in a child container, in which one module can be swapped while the process runs.
import type { Container, Module, Scope } from 'unthread/core';

export class Swappable {
  private current: Container;

  constructor(
    private readonly root: Container,
    private readonly original: Module,
  ) {
    this.current = root.createChildContainer();
  }

  run = <Result>(work: (scope: Scope) => Result) => this.current.runInScope(work);

  async swap(replacement: Module): Promise<void> {
    const next = this.root.createChildContainer({ replace: [[this.original, replacement]] });
    await next.start(); // If this fails, the old one serves on.
    const old = this.current;
    this.current = next;
    await old.dispose(); // This waits for the work that began in it.
  }
}
