import { Flag, Instant, NULLABLE, Text } from '#platform/http';

export class SessionView {
  @Text("The session's id") id!: string;
  @Flag('Whether it is the one that asks') current!: boolean;
  @Text('Where it signed in from', NULLABLE) ip_address!: string | null;
  @Text('With what', NULLABLE) user_agent!: string | null;
  @Instant('When it signed in') created_at!: Date;
  @Instant('When it ends') expires_at!: Date;
}
