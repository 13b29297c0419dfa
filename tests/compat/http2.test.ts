// An HTTP/2 server with idle sessions stops on each Node. Only from 24 does close() end them itself.
import { expectHttp2Stop, HTTP2_CASES } from '../http/http2.js';
import { nodes } from './toolchain.js';

describe.each(nodes)('$name', ({ command }) => {
  test.each(HTTP2_CASES)('exits with 0 on SIGTERM: %j', (given) => expectHttp2Stop(command, given));
});
