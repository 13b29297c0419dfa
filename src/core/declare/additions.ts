// Room for the types that the default entry point adds, in a program that imports it.
/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars */

/** Further kinds of token for a `T`, one for each member. */
export interface AddedTokens<T> {}

/** Its member `container`, if it has one, is the type of the app's containers. */
export interface AddedTypes {}
