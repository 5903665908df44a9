import type { Attributes, Span, SpanKind } from '@opentelemetry/api';
import { endSpans, startSpan, traceparentOf, within } from './tracing';

/** One piece of work done for many requests at once: it gets a span in each of their traces. */
export class TraceSpans {
  private readonly byParent = new Map<string, Span>();

  constructor(
    private readonly name: string,
    private readonly kind: SpanKind,
    private readonly attributes: Attributes,
  ) {}

  /** Joins the trace, and returns the context that the next step should continue. */
  continue(traceparent: string | null): string | null {
    if (traceparent === null) return null;
    const span =
      this.byParent.get(traceparent) ?? startSpan(this.name, this.kind, traceparent, this.attributes);
    this.byParent.set(traceparent, span);
    return traceparentOf(span);
  }

  /** Runs `work` with logs going under the first trace. */
  within<Result>(work: () => Result): Result {
    return within(this.byParent.values().next().value, work);
  }

  /** Ends the spans when `work` does, as failed if it throws. */
  async around<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      const result = await work();
      endSpans(this.byParent.values());
      return result;
    } catch (error) {
      endSpans(this.byParent.values(), error);
      throw error;
    }
  }
}
