import { ApiProperty } from '@nestjs/swagger';
import { INTERVALS } from '#domain/calendar';
import { Choice, Count, Field, MayBeAbsent, Flag, Nested, NULLABLE, Text } from '#platform/http';
import { type FieldType, fieldTypes, isPlainObject, quoted, Refusal } from '#domain/records';

const MAX_IDS = 10_000;
const ID = { oneOf: [{ type: 'string' }, { type: 'object', properties: { id: { type: 'string' } } }] };

/** Each item is an id, or an object that has one. Repeats are dropped. */
const ids: FieldType<string[]> = {
  schema: { type: 'array', items: ID, maxItems: MAX_IDS },
  read(value) {
    if (!Array.isArray(value)) return new Refusal(`must be an array of ids, not ${quoted(value)}`);
    if (value.length > MAX_IDS) return new Refusal(`has more than ${MAX_IDS} ids`);
    const found = new Set<string>();
    for (const [index, item] of (value as unknown[]).entries()) {
      const id = fieldTypes.label.read(isPlainObject(item) ? (item.id ?? null) : item);
      if (id instanceof Refusal) return new Refusal(`has an id, number ${index + 1}, that ${id.reason}`);
      found.add(id);
    }
    return [...found];
  },
};

const oneOrMoreIds: FieldType<string[]> = {
  schema: { oneOf: [{ type: 'string' }, ids.schema] },
  read: (value) => ids.read(Array.isArray(value) ? value : [value]),
};

const NO_AUTO_GROUPS = new Refusal(
  'asks for an auto group, which Runrate does not have. List the plans in "plans"; ai-suggest can propose them',
);

const groupType: FieldType<'manual'> = {
  schema: { type: 'string', enum: ['manual'] },
  read: (value) => (value === 'auto' ? NO_AUTO_GROUPS : fieldTypes.oneOf(['manual']).read(value)),
};

const noSelector: FieldType<null> = {
  schema: { type: 'string', nullable: true, maxLength: 0 },
  read: (value) => (value === null || value === '' ? null : NO_AUTO_GROUPS),
};

class GroupKind {
  @Field(groupType, 'Groups of type `auto` are refused') type?: 'manual';
  @Field(noSelector, 'Refused unless empty: it belongs to auto groups') selector_type?: null;
  @Field(noSelector, 'Refused unless empty: it belongs to auto groups') selector?: null;
}

export class NewPlanGroup extends GroupKind {
  @Field(fieldTypes.label, "The group's name", { required: true }) name!: string;
  @Field(ids, 'Plans that exist', { required: true }) plans!: string[];
}

export class PlanGroupChange extends GroupKind {
  @Field(fieldTypes.label, 'A new name') name?: string;
  @Field(ids, "Replaces the group's plans") plans?: string[];
}

export class PlanGroupMerge {
  @Field(oneOrMoreIds, 'The groups to empty and delete', { required: true }) source!: string[];
  @Field(fieldTypes.label, 'The group that gains their plans', { required: true }) target!: string;
}

export class PlanGroupIds {
  @Field(ids, 'Ids of groups', { required: true }) ids!: string[];
}

@MayBeAbsent()
export class PlansToGroup {
  @Field(ids, 'By default, every plan that is in no group') plans?: string[];
}

export class GroupedPlan {
  @Text("The plan's id") id!: string;
  @Text('As imported') name!: string;
  @Choice(INTERVALS, 'The billing interval') billing_freq!: string;
  @Count('How many intervals one charge covers') billing_freq_count!: number;
  @Text('As imported', NULLABLE) product_name!: string | null;
  @Text('As imported') currency!: string;
}

export class NamedPlans {
  @Text("The group's name") name!: string;
  @Nested([GroupedPlan], 'Its plans, without any that have since been deleted') plans!: GroupedPlan[];
  @ApiProperty({ type: [String], description: 'The ids of its plans' }) plan_ids!: string[];
}

export class PlanGroupView extends NamedPlans {
  @Text("The group's id") id!: string;
  @Choice(['manual'], 'Always manual') type!: 'manual';
}

export class PlanGroupWritten {
  @Flag('Always true') success!: true;
  @Text("The group's id") id!: string;
}

export class PlanGroupsDeleted {
  @Flag('Always true') success!: true;
  @ApiProperty({ type: [String], description: 'The ids of the deleted groups' }) ids!: string[];
}

export class PlanGroupSuggestions {
  @Flag('Always true') success!: true;
  @Choice(['name_similarity'], 'How the groups were found') method!: 'name_similarity';
  @Text('Says that no AI is involved') message!: string;
  @Nested([NamedPlans], 'Groups of two or more plans. None is saved') result!: NamedPlans[];
}
