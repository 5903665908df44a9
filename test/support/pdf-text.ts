import { execFile } from 'node:child_process';

// The extractor is an ES module, which Jest cannot load on Node 20.
const EXTRACT = `
  import { buffer } from 'node:stream/consumers';
  import { extractText } from 'unpdf';
  const { text } = await extractText(new Uint8Array(await buffer(process.stdin)));
  process.stdout.write('\\n' + JSON.stringify(text));
`;

/** The text of each page, as a reader would copy it. */
export function pdfPages(pdf: Uint8Array): Promise<string[]> {
  return new Promise((resolve, reject) => {
    const child = execFile(
      process.execPath,
      ['--input-type=module', '--eval', EXTRACT],
      { cwd: __dirname, maxBuffer: 2 ** 26 },
      // The extractor prints its warnings first.
      (error, output) =>
        error ? reject(error) : resolve(JSON.parse(output.slice(output.lastIndexOf('\n')))),
    );
    child.stdin.on('error', reject).end(pdf);
  });
}

/** All of the text on one line, so that a phrase is found wherever it wraps. */
export async function pdfText(pdf: Uint8Array): Promise<string> {
  return (await pdfPages(pdf)).join(' ').replace(/\s+/g, ' ');
}
