import Table from 'cli-table3';

export const table = new Table({
  head: ['Figure', 'Measured', 'Ratio'],
  style: { head: [], border: [], compact: true },
});

export function record(figure, measured, ratio = '') {
  console.error(`${figure}: ${measured} ${ratio}`);
  table.push([figure, measured, ratio]);
}
