import { FileError, parseReadOptions, type ReadOptions, withFieldNames } from '#sources/files';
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
