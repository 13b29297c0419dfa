// The error for what the command cannot do.

/** The command could not do its job. The message is all that the user needs, so no stack is shown. */
export class CommandError extends Error {}
