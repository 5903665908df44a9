// The ESLint rule that holds the borders described in docs/architecture.md.
import path from 'node:path';

const ROOT = path.resolve(import.meta.dirname, '..');
const COMPOSING_APP = 'apps/cli';
const PURE_LIBS = new Set(
  [
    'allowances',
    'api-shapes',
    'calendar',
    'collections',
    'cash',
    'events',
    'fx',
    'metrics',
    'money',
    'mrr',
    'pricing',
    'records',
  ].map((name) => `libs/${name}`),
);
const PACKAGES_FOR_PURE_LIBS = /^(luxon|currency-codes|i18n-iso-countries)(\/|$)/;

function projectOf(file) {
  return path.relative(ROOT, file).split(path.sep).slice(0, 2).join('/');
}

function faultOf(file, specifier) {
  const project = projectOf(file);
  if (specifier.startsWith('.')) {
    const staysInside = projectOf(path.resolve(path.dirname(file), specifier)) === project;
    return staysInside ? null : `Leave ${project} only through a #libs/ name`;
  }
  if (specifier.startsWith('#apps/') && project !== COMPOSING_APP)
    return `Only ${COMPOSING_APP} may import an app`;
  if (!PURE_LIBS.has(project)) return null;
  const isPure = PURE_LIBS.has(specifier.slice(1)) || PACKAGES_FOR_PURE_LIBS.test(specifier);
  return isPure ? null : `${project} is pure, and may not import ${specifier}`;
}

export const bordersRule = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const checkImport = ({ source }) => {
      const message = typeof source?.value === 'string' && faultOf(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    const refuseClock = (node) => {
      if (!PURE_LIBS.has(projectOf(context.filename))) return;
      context.report({ node, message: 'A pure library takes the time as an argument' });
    };
    return {
      ImportDeclaration: checkImport,
      ImportExpression: checkImport,
      ExportAllDeclaration: checkImport,
      ExportNamedDeclaration: checkImport,
      'MemberExpression[object.name="Date"][property.name="now"]': refuseClock,
      'NewExpression[callee.name="Date"][arguments.length=0]': refuseClock,
    };
  },
};
