import { Choice, Field, Instant, NULLABLE, REQUIRED, requestTypes, Text, Texts } from '#platform/http';
import { actionList, roleName } from './granting';

export class MemberChange {
  @Field(roleName, 'owner, admin, readonly or a custom role. An invitation has readonly by default')
  role?: string;
  @Field(actionList, 'Permissions on top of the role. They replace those that the member had')
  permissions?: string[];
}

export class NewInvitation extends MemberChange {
  @Field(requestTypes.email, 'Where the invitation goes', REQUIRED) email!: string;
}

export class MemberView {
  @Text('It stays the same when the invitation is accepted') id!: string;
  @Text("The person's id, as in the activity log", NULLABLE) user_id!: string | null;
  @Text('Their mail address') email!: string;
  @Text('Their name', NULLABLE) name!: string | null;
  @Text('Their role') role!: string;
  @Texts('What they hold on top of the role') permissions!: string[];
  @Choice(['active', 'pending'], '`pending` until they accept') status!: string;
  @Instant('When the link stops working', NULLABLE) invitation_expires_at!: Date | null;
  @Instant('When they last signed in', NULLABLE) last_login!: Date | null;
}
