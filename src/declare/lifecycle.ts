import * as tsyringe from 'tsyringe';

/** tsyringe's own, read once: its CommonJS build puts a getter in front of each export. */
export const { Lifecycle } = tsyringe;
export type Lifecycle = tsyringe.Lifecycle;
