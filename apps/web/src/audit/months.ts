import type { Schemas } from '../api/client';
import { listing, useWholeList } from '../api/listing';
import { formatPeriod } from '../format/dates';
import { useSession } from '../session/session';

export type ClosedMonth = Schemas['ClosedMonth'];

/** Latest first. */
export const useClosedMonths = () =>
  useWholeList(listing('/closed-months'), useSession().can('reports.read'));

/** "2025-03" as "Mar 2025". */
export const formatMonth = (month: string) => formatPeriod(`${month}-01`, 'month');

export const changesSinceClosing = ({ closed_at }: ClosedMonth) =>
  `/app/audit/restatements?${new URLSearchParams({ since: closed_at })}`;
