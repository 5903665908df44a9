import { ApiProperty } from '@nestjs/swagger';
import { Choice, Field, Flag, NULLABLE, requestTypes, Text } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { filterMap } from './filter-map';

const MODES = ['filter', 'breakdown'] as const;
type Mode = (typeof MODES)[number];

const FILTERS = 'Report filters by name. An array means any of its values';
const textOrNull = requestTypes.orNull(fieldTypes.text());

class SegmentOptions {
  @Field(textOrNull, 'For people; null clears it') description?: string | null;
  @Field(fieldTypes.oneOf(MODES), '`filter` by default. `breakdown` also splits reports by its only key')
  mode?: Mode;
}

export class NewSegment extends SegmentOptions {
  @Field(fieldTypes.label, "The segment's name", { required: true }) name!: string;
  @Field(filterMap, FILTERS, { required: true }) filters!: Record<string, string>;
}

export class SegmentChange extends SegmentOptions {
  @Field(fieldTypes.label, 'A new name') name?: string;
  @Field(filterMap, `${FILTERS}. They replace all the stored ones`) filters?: Record<string, string>;
}

export class SegmentView {
  @Text('What a report takes as `segment`') id!: string;
  @Text("The segment's name") name!: string;
  @Text('For people', NULLABLE) description!: string | null;
  @ApiProperty({
    type: 'object',
    additionalProperties: { type: 'string' },
    description: "The filters, as a report's address would hold them",
  })
  filters!: Record<string, string>;
  @Choice(MODES, 'Whether it only filters, or also splits by its key') mode!: Mode;
}

export class SegmentWritten {
  @Flag('Always true') success!: true;
  @Text("The segment's id") id!: string;
}
