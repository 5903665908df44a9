// The baseline for `analyze`: DuckDB reads the CSV file and runs the query. Arguments: its package's folder, and the SQL.
import { createRequire } from 'node:module';

const [folder, sql] = process.argv.slice(2);
const { DuckDBInstance } = createRequire(`${folder}/`)('@duckdb/node-api');
const connection = await (await DuckDBInstance.create()).connect();
console.log((await connection.runAndReadAll(sql)).getRows().length);
