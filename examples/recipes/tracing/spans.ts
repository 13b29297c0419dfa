// An `onEvent` that records each step of a start or a stop as an OpenTelemetry span.
import { SpanStatusCode, type Tracer } from '@opentelemetry/api';
import type { LifecycleEvent } from 'unthread/core';
import { maskSecrets } from 'unthread/settings';

export const toSpans = (tracer: Tracer) => (event: LifecycleEvent) => {
  const span = tracer.startSpan(`${event.phase} ${event.token}`, {
    startTime: Date.now() - event.ms,
    attributes: { 'unthread.module': event.module },
  });
  if ('error' in event) {
    span.setStatus({ code: SpanStatusCode.ERROR, message: maskSecrets(String(event.error)) });
  }
  span.end();
};

/** Gives the steps a parent, as in `inSpan(tracer, 'start', () => app.start())`. */
export const inSpan = (tracer: Tracer, name: string, work: () => Promise<void>) =>
  tracer.startActiveSpan(name, (span) => work().finally(() => span.end()));
