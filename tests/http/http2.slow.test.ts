// HTTP/2 on this Node. tests/compat/http2.test.ts has the others, whose servers close differently.
import { expectHttp2Stop, HTTP2_CASES } from './http2.js';

test.each(HTTP2_CASES)('a server with idle sessions exits with 0 on SIGTERM: %j', (given) =>
  expectHttp2Stop(process.execPath, given),
);
