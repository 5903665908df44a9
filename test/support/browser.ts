import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';

function findChromium() {
  const search =
    'command -v "$CHROMIUM" || command -v chromium || command -v chromium-browser || command -v google-chrome || true';
  const found = execFileSync('sh', ['-c', search], { encoding: 'utf8' }).trim();
  if (!found && process.env.CI) throw new Error('Chromium is required under CI');
  return found;
}

/** A test that gets a page in a real Chromium. Without one it says aloud that it is skipped. */
export function browserTest(name, run) {
  const executablePath = findChromium();
  if (!executablePath)
    process.stderr.write(`\nSKIPPED: "${name}". Install Chromium, or name a browser in CHROMIUM.\n\n`);
  (executablePath ? test : test.skip)(name, async () => {
    const browser = await chromium.launch({ executablePath });
    try {
      // A locale of its own, so that amounts and dates read the same on every machine.
      const context = await browser.newContext({ locale: 'en-US', viewport: { width: 1440, height: 900 } });
      await run(await context.newPage());
    } finally {
      await browser.close();
    }
  });
}
