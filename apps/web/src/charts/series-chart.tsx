import { BarChart, LineChart } from 'echarts/charts';
import { GridComponent } from 'echarts/components';
import { use as register } from 'echarts/core';
import { formatTick, formatValue, type Unit } from '../format/numbers';
import { useIsDark } from '../shell/theme';
import { EChart } from './echart';
import { inkFor, tooltipFor } from './palette';

register([BarChart, LineChart, GridComponent]);

export interface Series {
  name: string;
  unit: Unit;
  values: (number | null)[];
  color: string;
  /** `stack` is a bar on top of the others. */
  as: 'area' | 'line' | 'dashed' | 'bar' | 'stack';
  /** In a panel of its own below the rest, with its own scale. */
  below?: boolean;
}

export interface SeriesChartProps {
  label: string;
  categories: string[];
  series: Series[];
  currency: string;
  height: number;
  /** For the axis of a ranking, in place of its categories. A percentage is then a running share. */
  ranks?: string[];
  onPick?: (seriesIndex: number, categoryIndex: number) => void;
}

const MOST_MARKED_POINTS = 40;

function shapeOf({ as, color, values }: Series) {
  if (as === 'bar' || as === 'stack')
    return { type: 'bar', barMaxWidth: 34, barGap: '10%', stack: as === 'stack' ? 'stack' : undefined };
  const fade = [
    { offset: 0, color: `${color}40` },
    { offset: 1, color: `${color}05` },
  ];
  return {
    type: 'line',
    symbol: 'circle',
    symbolSize: 7,
    showSymbol: as !== 'dashed' && values.length <= MOST_MARKED_POINTS,
    lineStyle: as === 'dashed' ? { width: 1.5, type: 'dashed' } : { width: 2.25 },
    areaStyle:
      as === 'area' ? { color: { type: 'linear', x: 0, y: 0, x2: 0, y2: 1, colorStops: fade } } : undefined,
  };
}

export default function SeriesChart({
  label,
  categories,
  series,
  currency,
  height,
  ranks,
  onPick,
}: SeriesChartProps) {
  const isDark = useIsDark();
  const ink = inkFor(isDark);
  const panelOf = ({ below }: Series) => (below ? 1 : 0);
  const scaleOf = (one: Series) => `${panelOf(one)} ${one.unit}`;
  const scales = series.filter(
    (one, place) => series.findIndex((other) => scaleOf(other) === scaleOf(one)) === place,
  );
  const isSplit = series.some(({ below }) => below);
  const sides = { left: 52, right: scales.length > (isSplit ? 2 : 1) ? 48 : 12 };
  const bottom = series.length > 1 ? 58 : 28;
  const panels = isSplit
    ? [
        { top: 12, bottom: '55%' },
        { top: '54%', bottom },
      ]
    : [{ top: 12, bottom }];

  const option = {
    grid: panels.map((panel) => ({ ...sides, ...panel })),
    axisPointer: { link: [{ xAxisIndex: 'all' }] },
    // The stock tooltip escapes names and values.
    tooltip: { trigger: 'axis', axisPointer: { type: 'shadow' }, ...tooltipFor(isDark) },
    legend: {
      show: series.length > 1,
      type: 'scroll',
      bottom: 0,
      icon: 'circle',
      itemWidth: 9,
      itemGap: 16,
      textStyle: { color: ink.muted },
      pageTextStyle: { color: ink.muted },
      pageIconColor: ink.muted,
      pageIconSize: 10,
    },
    xAxis: panels.map((_, gridIndex) => ({
      type: 'category',
      gridIndex,
      data: categories,
      axisTick: { show: false },
      axisLine: { lineStyle: { color: ink.line } },
      axisLabel: {
        show: gridIndex === panels.length - 1,
        color: ink.muted,
        hideOverlap: true,
        ...(ranks && { interval: 0, formatter: (_name: string, place: number) => ranks[place] }),
      },
    })),
    yAxis: scales.map((scale, place) => ({
      type: 'value',
      gridIndex: panelOf(scale),
      splitNumber: scale.below ? 3 : 4,
      minInterval: scale.unit === 'count' || scale.unit === 'money' ? 1 : undefined,
      ...(ranks && scale.unit === 'percent' && { max: 100, interval: 25 }),
      // Retention hovers near 100%, where an axis from zero would show nothing.
      scale: scale.unit === 'percent' && !ranks && series.every(({ as }) => as === 'line' || as === 'dashed'),
      splitLine: { show: isSplit || place === 0, lineStyle: { color: ink.line } },
      axisLabel: {
        color: ink.muted,
        hideOverlap: true,
        formatter: (value: number) => formatTick(value, scale.unit, currency),
      },
    })),
    series: series.map((one) => ({
      ...shapeOf(one),
      name: one.name,
      data: one.values,
      color: one.color,
      cursor: onPick ? 'pointer' : 'default',
      xAxisIndex: panelOf(one),
      yAxisIndex: scales.findIndex((scale) => scaleOf(scale) === scaleOf(one)),
      tooltip: {
        valueFormatter: (value: unknown) =>
          formatValue(typeof value === 'number' ? value : null, one.unit, currency),
      },
    })),
  };
  return (
    <EChart
      label={label}
      option={option}
      height={height}
      onPick={({ seriesIndex = 0, dataIndex }) => onPick?.(seriesIndex, dataIndex)}
    />
  );
}
