// Writes the packaged exchange rates. Usage: npx tsx scripts/fx-snapshot.ts eurofxref-hist.zip
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { formatDay, monthNumberOf } from '#domain/calendar';
import { compareText } from '#domain/collections';
import { readEcbFile } from '#sources/rate-files';

const TARGET = path.resolve(__dirname, '../libs/domain/fx/snapshot.json');

async function writeSnapshot(historyFile: string): Promise<void> {
  const { series, warnings } = await readEcbFile(await readFile(historyFile));
  const quotedDays = series.flatMap(({ rates }) => rates.map(([day]) => day)).sort((a, b) => a - b);
  // A month's last rate is the one at which its closing MRR converts.
  const days = [...new Map(quotedDays.map((day) => [monthNumberOf(day), day])).values()];
  const rates = series
    .sort((a, b) => compareText(a.to, b.to))
    .map((one) => {
      const byDay = new Map(one.rates);
      return [
        one.to,
        days
          .map((day) => byDay.get(day) ?? '')
          .join()
          .replace(/,+$/, ''),
      ] as const;
    });
  const json = JSON.stringify({
    source: 'European Central Bank, euro foreign exchange reference rates: the last of each month',
    days,
    rates: Object.fromEntries(rates),
  });
  await writeFile(TARGET, await format(json, { ...(await resolveConfig(TARGET)), parser: 'json' }));
  for (const warning of warnings) console.warn(warning);
  console.log(`${rates.length} currencies, ${days.length} months, up to ${formatDay(Math.max(...days))}`);
}

const [historyFile] = process.argv.slice(2);
if (historyFile) void writeSnapshot(historyFile);
else {
  console.error("Name the ECB's eurofxref-hist file, as ZIP, CSV or XML");
  process.exitCode = 1;
}
