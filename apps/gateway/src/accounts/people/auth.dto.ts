import { Field, REQUIRED, requestTypes, Text } from '#platform/http';
import { type FieldType, fieldTypes, Refusal } from '#domain/records';

export const MIN_PASSWORD_LENGTH = 12;

/** Unlike other text, it is never quoted in an error. */
const password: FieldType<string> = {
  schema: { type: 'string', format: 'password', maxLength: 256 },
  read: (value) =>
    typeof value === 'string' ? fieldTypes.text(256).read(value) : new Refusal('must be text'),
};

const newPassword = requestTypes.refined(password, (text) =>
  text.length < MIN_PASSWORD_LENGTH
    ? new Refusal(`must have at least ${MIN_PASSWORD_LENGTH} characters`)
    : text,
);

export class Address {
  @Field(requestTypes.email, 'Your mail address', REQUIRED) email!: string;
}

export class SignIn extends Address {
  @Field(password, 'Your password', REQUIRED) password!: string;
}

class LinkToken {
  @Field(fieldTypes.identifier, 'What follows the # in the link', REQUIRED) token!: string;
}

export class Acceptance extends LinkToken {
  @Field(
    password,
    `Yours if you have an account, else a new one of ${MIN_PASSWORD_LENGTH} characters or more`,
    REQUIRED,
  )
  password!: string;
  @Field(fieldTypes.identifier, 'For a new account') first_name?: string;
  @Field(fieldTypes.identifier, 'For a new account') last_name?: string;
}

export class Setup extends Acceptance {
  @Field(requestTypes.email, 'Your mail address', REQUIRED) email!: string;
}

export class PasswordReset extends LinkToken {
  @Field(newPassword, `${MIN_PASSWORD_LENGTH} characters or more`, REQUIRED) password!: string;
}

export class PasswordChange {
  @Field(password, 'The password until now', REQUIRED) current_password!: string;
  @Field(newPassword, `${MIN_PASSWORD_LENGTH} characters or more`, REQUIRED) password!: string;
}

export class SignedIn {
  @Text("The person's id") id!: string;
  @Text('Their mail address') email!: string;
}
