import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { cleanEnvironment, CLI } from '../support/cli';
import { startServer, temporaryDirectory } from '../support/server';

const ROOT = path.resolve(__dirname, '../..');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(path.join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .sort()
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(path.join(ROOT, page), 'utf8');

const RUN = /^(api|runrate (reports|query|customers|(analyze|import) examples))\b/;
/** They would call an outside host, or need the reader's own files. */
const NOT_RUN = /example\.com|stripe|eurofxref/;

test("the docs' calls of the API and the client all succeed", async () => {
  const blocks = [...new Set(['docs/data-in/api.md', ...PAGES])]
    .flatMap((page) => [...textOf(page).matchAll(/```sh\n(.*?)```/gs)].map(([, block]) => block))
    .filter((block) => RUN.test(block) && !NOT_RUN.test(block));
  const [server, cwd] = [await startServer(), temporaryDirectory()];
  try {
    symlinkSync(path.join(ROOT, 'examples'), path.join(cwd, 'examples'));
    const script = ['set -e', `runrate() { "${process.execPath}" "${CLI}" "$@"; }`, ...blocks].join('\n');
    const env = cleanEnvironment({ RUNRATE_API_URL: server.url, RUNRATE_API_KEY: server.key });
    const { stdout } = await promisify(execFile)('bash', ['-c', script], { cwd, env });
    expect([blocks.length > 8, stdout.match(/"(error|import_error)":"[^"]*"/g)]).toEqual([true, null]);
  } finally {
    await server.stop();
    rmSync(cwd, { recursive: true });
  }
});

test('every link between pages leads to a file and a heading', () => {
  const anchorsOf = (page) =>
    [...textOf(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(([link, file, anchor]) => {
      const target = file ? path.join(path.dirname(page), file) : page;
      return existsSync(path.join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
