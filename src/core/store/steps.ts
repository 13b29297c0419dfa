// A shutdown is written as generators that yield what they have to wait for. Unlike an async
// function, such steps stay synchronous until they must wait, so most scopes close within the call.

/** Something that ends once. Unlike a promise, it shows whether it has, and tells its listeners at once. */
export class Wait {
  isOver = false;
  private listeners: (() => void)[] | undefined = undefined;

  whenOver(listener: () => void): void {
    if (this.isOver) listener();
    else if (this.listeners) this.listeners.push(listener);
    else this.listeners = [listener];
  }

  end(): void {
    const { listeners } = this;
    this.isOver = true;
    this.listeners = undefined;
    if (listeners) for (const listener of listeners) listener();
  }

  toPromise(): Promise<void> {
    return new Promise((resolve) => this.whenOver(resolve));
  }
}

export type Steps = Generator<Wait, void, void>;

/** Takes the steps, each as soon as it can be taken, and ends `whole` after the last. */
export function runSteps(steps: Steps, whole = new Wait()): Wait {
  let wait = steps.next().value;
  while (wait?.isOver) wait = steps.next().value;
  if (wait) wait.whenOver(() => runSteps(steps, whole));
  else whole.end();
  return whole;
}
