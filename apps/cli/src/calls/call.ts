/** A command that makes one request. */
export interface Call {
  /** Its name and arguments, such as `get <id>`. */
  usage: string;
  summary: string;
  /** Such as `GET /customers/{id}`; its parameters are the arguments. */
  route: string;
  /** With `toChange`, the route is read unless a body is given, which is posted. */
  body?: 'required' | 'optional' | 'toChange';
  /** Flags such as `--date <range>`, each with its query parameter and help. */
  flags?: Flags;
  /** The server makes the CSV, with all rows rather than one page. */
  hasCsv?: boolean;
  /** What follows the command's name. */
  examples?: string[];
}

export type Flags = Record<string, [parameter: string, help: string]>;

export interface CallGroup {
  name: string;
  summary: string;
  members: (Call | CallGroup)[];
}

export const PAGE: Flags = {
  '--limit <count>': ['limit', 'rows in a page'],
  '--offset <count>': ['offset', 'rows to skip'],
};

export const FILTERS: Flags = {
  '--currency <code>': ['currency', 'only what is billed in this currency'],
  '--region <region>': ['region', 'only this region or country'],
  '--plan <id>': ['plan', 'only this plan or plan group'],
  '--country <code>': ['country', 'only this country'],
  '--data-source <id>': ['data_source', 'only this data source'],
  '--billing-freq <interval>': ['billing_freq', 'only plans billed by day, week, month, quarter or year'],
  '--segment <name>': ['segment', 'only this saved segment'],
  '--base-currency <code>': ['baseCurrency', 'the currency of the answer'],
};

export const withBody = (json: object, before = ''): string[] => [
  `${before} --body '${JSON.stringify(json)}'`.trim(),
];

interface Resource {
  path: string;
  /** In the singular. */
  noun: string;
  sampleId: string;
  flags?: Flags;
  listFlags?: Flags;
}

/** The usual commands on a kind of record. */
export function callsOn({ path, noun, sampleId, flags, listFlags = PAGE }: Resource) {
  const onOne = (verb: string, summary: string, method: string, ending = '', sample?: object): Call => ({
    usage: `${verb} <id>`,
    summary,
    route: `${method} ${path}/{id}${ending}`,
    flags,
    body: sample && 'required',
    examples: sample ? withBody(sample, sampleId) : [sampleId],
  });
  return {
    list: {
      usage: 'list',
      summary: `list ${noun}s`,
      route: `GET ${path}`,
      flags: { ...flags, ...listFlags },
    },
    get: onOne('get', `show one ${noun}`, 'GET'),
    delete: onOne('delete', `delete one ${noun}`, 'DELETE'),
    update: (sample: object, method = 'PUT') => onOne('update', `change one ${noun}`, method, '', sample),
    create: (sample: object): Call => ({
      ...{ usage: 'create', summary: `add a new ${noun}`, route: `POST ${path}`, flags },
      ...{ body: 'required', examples: withBody(sample) },
    }),
    /** A route below one record, named as its command is. */
    below: (name: string, summary: string, method = 'POST', body?: Call['body']): Call => ({
      ...onOne(name, summary, method, `/${name}`),
      body,
    }),
  };
}

export const group = (name: string, summary: string, ...members: CallGroup['members']): CallGroup => ({
  name,
  summary,
  members,
});
