// Calls the handler as a platform does: twice at once in a new process, and once more later.
import { handler } from './serverless/handler.mjs';

console.log(await Promise.all([handler({ name: 'a' }), handler({ name: 'b' })]));
console.log(await handler({ name: 'c' }));
