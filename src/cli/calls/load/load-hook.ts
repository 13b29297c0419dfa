// The load hook for versions of Node that run hooks only on a thread of their own.
import type { LoadHook } from 'node:module';
import { ownFile } from '../../places/own-files.js';
import { withProbeIfCode } from './probe-text.js';

export const load: LoadHook = async (url, context, nextLoad) => {
  const loaded = await nextLoad(url, context);
  return ownFile(url) ? withProbeIfCode(loaded) : loaded;
};
