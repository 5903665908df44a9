import { LegendComponent, TooltipComponent } from 'echarts/components';
import {
  type ECElementEvent,
  type EChartsCoreOption,
  type EChartsType,
  init,
  use as register,
} from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { useEffect, useEffectEvent, useRef } from 'react';

register([SVGRenderer, TooltipComponent, LegendComponent]);

interface EChartProps {
  label: string;
  option: EChartsCoreOption;
  height: number | string;
  onPick?: (event: ECElementEvent) => void;
}

/** To a screen reader it is one picture: every chart has a table with the same figures. */
export function EChart({ label, option, height, onPick }: EChartProps) {
  const element = useRef<HTMLDivElement>(null);
  const chart = useRef<EChartsType>(null);
  const pick = useEffectEvent((event: ECElementEvent) => onPick?.(event));

  useEffect(() => {
    if (!element.current) return;
    const created = init(element.current, null, { renderer: 'svg' });
    created.on('click', (event) => pick(event));
    // A map throws when it is given no width, as it is while its page goes away.
    const observer = new ResizeObserver(() => created.getDom().clientWidth > 0 && created.resize());
    observer.observe(element.current);
    chart.current = created;
    return () => {
      observer.disconnect();
      created.dispose();
    };
  }, []);

  useEffect(() => {
    const textStyle = { fontFamily: getComputedStyle(document.body).fontFamily };
    chart.current?.setOption(
      { animation: false, textStyle, ...option },
      { replaceMerge: ['series', 'yAxis', 'xAxis', 'grid'] },
    );
  }, [option]);

  return <div ref={element} className="chart" style={{ height }} role="img" aria-label={`${label}, chart`} />;
}
