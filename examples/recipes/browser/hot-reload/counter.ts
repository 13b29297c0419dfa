// A button that counts. Edit this file while Vite runs, and the count stays.
import { defineModule, singleton, token, type Live } from 'unthread/core';

const COUNT = token<Live<number>>('count');
const STEP = 1;

@singleton({ deps: [COUNT], onReady: 'show', onStop: 'hide' })
class Counter {
  private readonly button = document.createElement('button');
  private unsubscribe?: () => void;

  constructor(private readonly count: Live<number>) {}

  show(): void {
    const draw = () => (this.button.textContent = `${this.count.get()} + ${STEP}`);
    draw();
    this.unsubscribe = this.count.subscribe(draw);
    this.button.onclick = () => this.count.set(this.count.get() + STEP);
    document.body.append(this.button);
  }

  hide(): void {
    this.unsubscribe?.();
    this.button.remove();
  }
}

export const counter = defineModule({
  name: 'counter',
  inputs: { count: COUNT },
  providers: [Counter],
});
