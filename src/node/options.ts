// The options of runApp(), and their checks.
import { constants } from 'node:os';
import { UnthreadError } from 'unthread/core';
import { didYouMean } from '../shared/did-you-mean.js';
import { LONGEST_TIMER } from '../shared/timers.js';

/** Options of {@link runApp}. */
export interface RunAppOptions {
  /** How many milliseconds the shutdown may take. The default is 8,000. */
  readonly timeout?: number;
  /** How many milliseconds the start may take. By default it has no limit. */
  readonly startTimeout?: number;
  /**
   * How many milliseconds the app serves on after SIGTERM, with `STOPPING` aborted, so that a load
   * balancer can take it out first. It is not part of `timeout`. The default is 0.
   */
  readonly drainDelay?: number;
  /** The signals that shut the app down, in place of SIGTERM and SIGINT. Only SIGINT skips `drainDelay`. */
  readonly signals?: readonly `SIG${string}`[];
}

export type Signal = keyof typeof constants.signals;

interface CheckedOptions {
  readonly timeout: number;
  readonly startTimeout: number;
  readonly drainDelay: number;
  readonly signals: readonly Signal[];
}

const NAMES = ['timeout', 'startTimeout', 'drainDelay', 'signals'];

/** The options with their defaults filled in. */
export function checkOptions(options: RunAppOptions): CheckedOptions {
  const listed = `The options are ${NAMES.join(', ')}.`;
  if (typeof options !== 'object') {
    throw invalid(
      `The options of runApp() must be an object, but are a ${typeof options}.`,
      listed,
    );
  }
  const {
    timeout = 8000,
    startTimeout = Infinity,
    drainDelay = 0,
    signals = ['SIGTERM', 'SIGINT'],
    ...rest
  } = { ...options };
  for (const name of Object.keys(rest)) {
    throw invalid(`runApp() has no option ${name}.${didYouMean(name, NAMES)}`, listed);
  }
  return {
    timeout: checkTime('timeout', timeout, Infinity),
    startTimeout: checkTime('startTimeout', startTimeout, Infinity),
    drainDelay: checkTime('drainDelay', drainDelay, LONGEST_TIMER),
    signals: checkSignals(signals),
  };
}

function checkTime(name: string, value: unknown, longest: number): number {
  if (typeof value === 'number' && value >= 0 && value <= longest) return value;
  const range = longest === Infinity ? '0 or more' : `0 to ${longest}`;
  const got = typeof value === 'number' || value === null ? value : `of type ${typeof value}`;
  throw invalid(`The ${name} of runApp() must be ${range} milliseconds, but is ${got}.`);
}

function checkSignals(signals: unknown): Signal[] {
  const example = "Give a list such as ['SIGTERM', 'SIGHUP'].";
  if (!Array.isArray(signals)) throw invalid('The signals of runApp() must be an array.', example);
  const known = Object.keys(constants.signals);
  for (const name of signals as unknown[]) {
    if (typeof name !== 'string') {
      throw invalid(
        `The signals of runApp() must be names, but one is of type ${typeof name}.`,
        example,
      );
    }
    const found = `The signals of runApp() include ${name}`;
    if (!known.includes(name)) {
      throw invalid(
        `${found}, which this system does not have.${didYouMean(name, known)}`,
        example,
      );
    }
    if (name === 'SIGKILL' || name === 'SIGSTOP') {
      throw invalid(`${found}, which no process can catch.`, example);
    }
  }
  return [...new Set(signals as Signal[])];
}

function invalid(summary: string, fix?: string): UnthreadError {
  return new UnthreadError('INVALID_INPUT', summary, { fix });
}
