import { AnyObject, Count, Instant, NULLABLE, Text } from '#platform/http';
import { HolderIds } from './holder.dto';

class PastEntry extends HolderIds {
  @Text("The entry's id") id!: string;
  @Instant('When it happened') created_at!: Date;
  @Text('The person or key that asked. Null for what time or billing brought', NULLABLE) actor_id!:
    string | null;
}

export class HistoryEntry extends PastEntry {
  @Text('Such as package.granted, boost.expired or usage.alert') action!: string;
  @Text('The id or code of what changed') resource_id!: string;
  @AnyObject('Depends on the action') details!: object;
}

export class UsageEntry extends PastEntry {
  @Text("The feature's code") feature!: string;
  @Count('Negative for what was given back') quantity!: number;
  @AnyObject('Your own notes') metadata!: object;
}
