export const FEATURE_TYPES = ['boolean', 'limit', 'unlimited'] as const;
export const RESET_TYPES = ['none', 'monthly', 'rolling', 'minute'] as const;

export interface Feature {
  code: string;
  name: string;
  type: (typeof FEATURE_TYPES)[number];
  reset_type: (typeof RESET_TYPES)[number];
  rolling_window_days: number | null;
  /** A child has no allowance of its own, and its type and reset are its pool's. */
  parent: string | null;
  category: string;
}

/** What a package gives of a feature: a limit, `true` for a boolean, or null for no limit. */
export type PackageValue = number | true | null;

/** The feature at the top of this one's parents. Undefined if there is none, or they run in a circle. */
export function poolOf(features: ReadonlyMap<string, Feature>, code: string): Feature | undefined {
  let feature = features.get(code);
  for (let steps = 0; feature?.parent; steps++) {
    if (steps === features.size) return undefined;
    feature = features.get(feature.parent);
  }
  return feature;
}
