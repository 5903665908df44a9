import {
  type Attributes,
  type Context,
  context,
  propagation,
  ROOT_CONTEXT,
  type Span,
  type SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import { messageOf } from '#domain/errors';

/** Resolves with a function that sends the last spans. Without a collector, spans only give logs their ids. */
export async function startTracing(serviceName: string): Promise<() => Promise<void>> {
  const { NodeSDK } = await import('@opentelemetry/sdk-node');
  const { env } = process;
  // Left to itself, the SDK would export to a default address that nobody asked for.
  const isExported =
    env.OTEL_EXPORTER_OTLP_ENDPOINT || env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT || env.OTEL_TRACES_EXPORTER;
  const nothing = (): Promise<void> => Promise.resolve();
  const discard = { onStart() {}, onEnd() {}, forceFlush: nothing, shutdown: nothing };
  const sdk = new NodeSDK({
    serviceName: env.OTEL_SERVICE_NAME || serviceName,
    spanProcessors: isExported ? undefined : [discard],
    metricReaders: [],
    logRecordProcessors: [],
  });
  sdk.start();
  return () => sdk.shutdown();
}

/** Starts a span under the one that `traceparent` names, or else a new trace. */
export function startSpan(
  name: string,
  kind: SpanKind,
  traceparent: string | null | undefined,
  attributes: Attributes,
): Span {
  const parent = propagation.extract(ROOT_CONTEXT, { traceparent: traceparent ?? undefined });
  return trace.getTracer('runrate').startSpan(name, { kind, attributes }, parent);
}

/** Runs `work` with the span as the current one, for its logs and for the events that it appends. */
export function within<Result>(span: Span | undefined, work: () => Result): Result {
  return context.with(span ? trace.setSpan(ROOT_CONTEXT, span) : ROOT_CONTEXT, work);
}

export function endSpans(spans: Iterable<Span>, error?: unknown): void {
  for (const span of spans) {
    if (error !== undefined) span.setStatus({ code: SpanStatusCode.ERROR, message: messageOf(error) });
    span.end();
  }
}

export function traceparentOf(span: Span): string | null {
  return traceparentIn(trace.setSpan(ROOT_CONTEXT, span));
}

export function currentTraceparent(): string | null {
  return traceparentIn(context.active());
}

function traceparentIn(source: Context): string | null {
  const carrier: { traceparent?: string } = {};
  propagation.inject(source, carrier);
  return carrier.traceparent ?? null;
}
