// Notes the Reflect metadata functions that the app has loaded before us, for polyfill.ts.

const descriptors = Object.getOwnPropertyDescriptors(Reflect);

/** Those of a polyfill that lacks `getOwnMetadataKeys`, such as that of @abraham/reflection. */
export const partialPolyfill =
  'getMetadata' in descriptors && !('getOwnMetadataKeys' in descriptors) ? descriptors : undefined;
