// The error of a plugin that cannot be used.
import { UnthreadError } from 'unthread/core';
import { messageOf } from '../shared/text.js';

/** The `code` of a {@link PluginError}. */
export type PluginErrorCode = 'PLUGIN_EMPTY' | 'PLUGIN_FAILED' | 'PLUGIN_FOLDER_UNREADABLE';

/** A plugin, or the folder of plugins, could not be loaded. What was thrown is its `cause`. */
export class PluginError extends UnthreadError<PluginErrorCode> {
  /** The absolute path of the file or folder at fault. */
  readonly file: string;

  constructor(
    code: PluginErrorCode,
    file: string,
    summary: string,
    details: { readonly fix?: string; readonly cause?: unknown } = {},
  ) {
    super(code, 'cause' in details ? `${summary}: ${messageOf(details.cause)}` : summary, details);
    this.name = 'PluginError';
    this.file = file;
  }
}
