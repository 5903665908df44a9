import { lazy, Suspense } from 'react';
import { Loading } from '../ui/loaded';
import type { SeriesChartProps } from './series-chart';

const SeriesChart = lazy(() => import('./series-chart'));

/** The charting library is most of the dashboard's weight, so figures do not wait for it. */
export function Chart(props: SeriesChartProps) {
  return (
    <Suspense fallback={<Loading height={props.height} />}>
      <SeriesChart {...props} />
    </Suspense>
  );
}
