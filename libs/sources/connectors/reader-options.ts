import { FileError, parseReadOptions, type ReadOptions } from '#sources/files';
import { invalidRequest } from '#platform/http';

/** The file reader's options, as a request names them. */
export type ReaderFields = Partial<
  Record<'amounts' | 'currency' | 'date_format' | 'decimal' | 'encoding' | 'interval' | 'kind', string> &
    Record<'map' | 'sheet', string[]>
>;

export function readOptionsOf({ date_format: dateFormat, ...others }: ReaderFields): ReadOptions {
  try {
    return parseReadOptions({ ...others, dateFormat });
  } catch (error) {
    throw error instanceof FileError ? invalidRequest(withFieldNames(error.message)) : error;
  }
}

/** The reader's advice names the command's flags, where a request has fields. */
export function withFieldNames(message: string): string {
  const flags = /(?<![\w"-])--(amounts|currency|date-format|decimal|encoding|interval|kind|map|sheet)\b/g;
  return message.replace(flags, (_, flag: string) => flag.replace('-', '_'));
}
