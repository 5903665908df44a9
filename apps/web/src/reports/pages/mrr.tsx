import { listing } from '../../api/listing';
import { useRead } from '../../api/reads';
import { PagedTable } from '../../tables/paged-table';
import { Card, Page } from '../../ui/layout';
import { isOfMovements, PicksMovements } from '../bar/dimensions';
import { ViewBar } from '../bar/view-bar';
import { movementColumns } from '../drill/lists';
import { MOVEMENTS_ALONE, MRR, SUBSCRIBERS, VALUE } from '../mrr-measures';
import { Timeline } from '../timeline/timeline';
import { useView } from '../view';

export default function Mrr() {
  return (
    <PicksMovements value>
      <Figures />
    </PicksMovements>
  );
}

function Figures() {
  const { timeline, selection, date, knownAt, filters, breakdown = '' } = useView();
  const isByMovement = [...Object.keys(filters), breakdown].some(isOfMovements);
  const mrr = useRead('/reports/mrr', { query: timeline });
  return (
    <Page
      title="MRR"
      note={`Choose any ${knownAt ? 'movement' : 'bar or figure'} to see the customers behind it`}
    >
      <ViewBar />
      {isByMovement ? (
        <Timeline title="Movements" query={mrr} measures={MOVEMENTS_ALONE} height={400} withTable />
      ) : (
        <>
          <Timeline title="MRR and its movements" query={mrr} measures={MRR} height={400} withTable />
          <div className="columns">
            <Timeline title="Subscribers" query={mrr} measures={SUBSCRIBERS} />
            <Timeline title="Value of a customer" query={mrr} measures={VALUE} />
          </div>
        </>
      )}
      <Card title="Every movement">
        <PagedTable
          name="MRR movements"
          source={listing('/reports/movement-table', { ...selection, date })}
          columns={movementColumns}
          empty="No MRR moved in these dates and filters."
        />
      </Card>
    </Page>
  );
}
