import { AnyObject, Flag, Instant, Text, Texts } from '#platform/http';

export class Verification {
  @Flag('Always true') success!: true;
  @Text("The workspace's id") account_id!: string;
  @Text("The workspace's name") account_name!: string;
  @Texts('The events that a webhook can get') events!: string[];
}

export class WebhookBody {
  @Text('The same as the `webhook-id` header') id!: string;
  @Text("The event's type") type!: string;
  @Text('The same as `type`') event!: string;
  @Instant('When it happened') timestamp!: string;
  @Instant('The same as `timestamp`') created!: string;
  @Text('Where it happened') workspace_id!: string;
  @AnyObject('Depends on the type') data!: object;
}
