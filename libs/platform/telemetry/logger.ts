import { trace } from '@opentelemetry/api';
import pino from 'pino';

const standardError = pino.destination({ fd: 2, sync: true });
let unwritten = '';

function flush(): void {
  if (unwritten !== '') standardError.write(unwritten);
  unwritten = '';
}
process.on('exit', flush);

/** Requests' lines share one write for each turn of the event loop. Anything graver is written at once. */
function write(line: string): void {
  const isFirst = unwritten === '';
  unwritten += line;
  if (!line.startsWith('{"level":"info"')) flush();
  else if (isFirst) setImmediate(flush);
}

/** JSON lines on standard error, which leaves standard output to the command. */
export const logger = pino(
  {
    base: undefined,
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
    mixin() {
      const span = trace.getActiveSpan()?.spanContext();
      return span ? { trace_id: span.traceId, span_id: span.spanId } : {};
    },
    // A failed query carries its parameters, and those are people's data.
    serializers: {
      err: (error: unknown) =>
        error instanceof Error
          ? { type: error.name, message: error.message, stack: error.stack }
          : String(error),
    },
  },
  { write },
);
