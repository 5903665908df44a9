import { MapChart } from 'echarts/charts';
import { VisualMapContinuousComponent } from 'echarts/components';
import { format, use as register, registerMap } from 'echarts/core';
import countryCodes from 'i18n-iso-countries/codes.json';
import { feature } from 'topojson-client';
import atlasText from 'world-atlas/countries-110m.json?raw';
import { countryName } from '../format/words';
import { useIsDark } from '../shell/theme';
import { EChart } from './echart';
import { COLORS, inkFor, tooltipFor } from './palette';

type Ring = GeoJSON.Position[];

/** Russia and Fiji cross the date line, and would be drawn as stripes across the world. */
function keptEast(ring: Ring): Ring {
  const crosses =
    ring.some(([longitude = 0]) => longitude > 170) && ring.some(([longitude = 0]) => longitude < -170);
  return crosses
    ? ring.map(([longitude = 0, latitude = 0]) => [longitude < 0 ? longitude + 360 : longitude, latitude])
    : ring;
}

function countryShapes() {
  const atlas = JSON.parse(atlasText) as TopoJSON.Topology<{
    countries: TopoJSON.GeometryCollection<{ name: string }>;
  }>;
  const codeByNumber = new Map(countryCodes.map(([code, , number]) => [number, code]));
  const features = feature(atlas, atlas.objects.countries).features.flatMap(
    ({ id, geometry, properties }) => {
      const name = properties.name === 'Kosovo' ? 'XK' : (codeByNumber.get(String(id)) ?? properties.name);
      if (name === 'AQ') return [];
      const polygons =
        geometry.type === 'Polygon' ? [geometry.coordinates] : (geometry as GeoJSON.MultiPolygon).coordinates;
      const coordinates = polygons.map((rings) => rings.map(keptEast));
      return [
        {
          type: 'Feature' as const,
          properties: { name },
          geometry: { type: 'MultiPolygon' as const, coordinates },
        },
      ];
    },
  );
  return { type: 'FeatureCollection' as const, features };
}

register([MapChart, VisualMapContinuousComponent]);
registerMap('world', countryShapes());

interface WorldMapProps {
  label: string;
  /** By country code. */
  values: Map<string, number>;
  show: (value: number) => string;
  onPick: (country: string) => void;
}

export default function WorldMap({ label, values, show, onPick }: WorldMapProps) {
  const isDark = useIsDark();
  const ink = inkFor(isDark);
  const [min, max] = [Math.min(0, ...values.values()), Math.max(0, ...values.values())];
  function describe({ name }: { name: string }) {
    const value = values.get(name);
    return format.encodeHTML(
      `${countryName(name)}: ${value === undefined ? 'nothing to show' : show(value)}`,
    );
  }
  const option = {
    tooltip: { ...tooltipFor(isDark), formatter: describe },
    visualMap: {
      type: 'continuous',
      min,
      max: max > min ? max : min + 1,
      text: [show(max), show(min)],
      textStyle: { color: ink.muted },
      orient: 'horizontal',
      left: 0,
      bottom: 0,
      itemWidth: 10,
      itemHeight: 110,
      hoverLink: false,
      inRange: { color: isDark ? ['#3d418f', '#b4bcff'] : ['#c3c9fd', '#3f37c9'] },
    },
    series: {
      type: 'map',
      map: 'world',
      top: 0,
      left: 0,
      right: 0,
      bottom: 28,
      aspectScale: 0.85,
      preserveAspect: true,
      selectedMode: false,
      itemStyle: { areaColor: ink.line, borderColor: ink.surface },
      emphasis: { label: { show: false }, itemStyle: { areaColor: COLORS.amber } },
      data: [...values].map(([name, value]) => ({ name, value })),
    },
  };
  return (
    <EChart
      label={label}
      option={option}
      height="min(480px, 52vw)"
      onPick={({ name }) => values.has(name) && onPick(name)}
    />
  );
}
