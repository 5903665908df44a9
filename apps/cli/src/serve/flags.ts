export const SERVICES = ['ingestion', 'projector', 'billing', 'gateway'] as const;
export type ServiceName = (typeof SERVICES)[number];

export interface ServeFlags {
  demo?: boolean;
  service?: ServiceName;
  split?: boolean;
}
