import { Choice, Field, Instant, NULLABLE, requestTypes, REQUIRED, Text } from '#platform/http';
import { DEFAULT_PACKAGE } from '#platform/quotas';
import { fieldTypes } from '#domain/records';

export class NewWorkspace {
  @Field(fieldTypes.label, "The company's name", REQUIRED) name!: string;
  @Field(requestTypes.email, 'Who is invited as its owner') owner_email?: string;
  @Field(requestTypes.code, `A base package of the operator's workspace; ${DEFAULT_PACKAGE} by default`)
  package: string = DEFAULT_PACKAGE;
}

export class WorkspaceView {
  @Text('What X-Workspace-ID takes') id!: string;
  @Text('Its name') name!: string;
  @Choice(['operator', 'demo'], 'Set on the two that Runrate makes itself', NULLABLE) purpose!: string | null;
  @Instant('When it was made') created_at!: Date;
}

export class WorkspaceWithKey extends WorkspaceView {
  @Text("An owner's key to it, shown this once") api_key!: string;
}
