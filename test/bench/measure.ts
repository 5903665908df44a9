import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** V8 gives memory back for a while after heavy work. */
const SETTLE_SECONDS = 30;
const IDLE_SECONDS = 30;

export async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** The given quantile of `runs` timings, in seconds. */
export async function quantile(fraction, runs, work) {
  const timings: number[] = [];
  for (let run = 0; run < runs; run++) timings.push(await seconds(() => work(run)));
  return quantileOf(fraction, timings);
}

export function quantileOf(fraction, values) {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * fraction) - 1];
}

/** The most memory that the process has held, where Linux tells. */
export function peakMegabytes(pid) {
  if (process.platform !== 'linux') return null;
  return Math.round(Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024);
}

export function formatSeconds(value) {
  return value < 1 ? `${(value * 1000).toFixed(0)} ms` : `${value.toFixed(1)} s`;
}

/** Each server's use of a core, in percent, over a quiet half minute. The server reports its own CPU time. */
export async function idleCpuPercent(servers) {
  const cpuSeconds = () => Promise.all(servers.map((server) => server.metric('process_cpu_seconds_total')));
  await sleep(SETTLE_SECONDS * 1000);
  const before = await cpuSeconds();
  await sleep(IDLE_SECONDS * 1000);
  return (await cpuSeconds()).map((after, index) =>
    (((after - before[index]) / IDLE_SECONDS) * 100).toFixed(1),
  );
}
