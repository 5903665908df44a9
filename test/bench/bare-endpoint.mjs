// The least that a counter over HTTP can do: Fastify, a pool and one UPDATE, with no key, limit or record.
import Fastify from 'fastify';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 16 });
const app = Fastify().post('/', async ({ body }) => {
  const { rows } = await pool.query(
    'UPDATE counters SET used = used + $2 WHERE customer_id = $1 RETURNING used',
    [body.customer_id, body.quantity],
  );
  return rows[0];
});
console.log(`Listening on ${await app.listen({ host: '127.0.0.1', port: 0 })} now`);
