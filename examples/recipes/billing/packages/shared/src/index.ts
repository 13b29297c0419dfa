// What the three programs share. Each imports only the modules that it needs.
export * from './database.js';
export * from './invoices.js';
export * from './logging.js';
export * from './program.js';
export * from './queue.js';
export * from './tenancy.js';
export * from './tenants.js';
