import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

/** Labels never name a workspace or a customer: the page is public, and each value is a series to store. */
export const prometheusRegistry = new Registry();

const registers = [prometheusRegistry];

export function counter<Label extends string = never>(
  name: string,
  help: string,
  labelNames: Label[] = [],
): Counter<Label> {
  return new Counter({ name: `runrate_${name}_total`, help, labelNames, registers });
}

export function secondsHistogram<Label extends string>(
  name: string,
  help: string,
  labelNames: Label[],
): Histogram<Label> {
  const buckets = [0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 60];
  return new Histogram({ name: `runrate_${name}_seconds`, help, labelNames, buckets, registers });
}

/** `measure` runs on each scrape. If it fails, the gauge is left out rather than shown stale. */
export function gauge<Label extends string = never>(
  name: string,
  help: string,
  measure: (gauge: Gauge<Label>) => Promise<void>,
  labelNames: Label[] = [],
): void {
  new Gauge<Label>({
    name: `runrate_${name}`,
    help,
    labelNames,
    registers,
    collect() {
      return measure(this).catch(() => this.remove());
    },
  });
}

export function collectProcessMetrics(): void {
  // The default samples the event loop every 10 ms, which an idle service would pay for.
  collectDefaultMetrics({ register: prometheusRegistry, eventLoopMonitoringPrecision: 200 });
}
