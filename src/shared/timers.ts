// What every entry point has to know of timers.

/** In milliseconds. A timer that is set for longer than this fires at once. */
export const LONGEST_TIMER = 2 ** 31 - 1;
