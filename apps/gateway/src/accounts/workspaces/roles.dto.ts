import { Field, Flag, NULLABLE, requestTypes, REQUIRED, Text, Texts } from '#platform/http';
import { fieldTypes } from '#domain/records';
import { actionList, roleName } from './granting';

const ACTIONS_FIELD = 'Actions, or patterns such as `reports.*`';

class RoleDescription {
  @Field(requestTypes.orNull(fieldTypes.text()), 'For people') description?: string | null;
}

export class RoleChange extends RoleDescription {
  @Field(actionList, ACTIONS_FIELD) permissions?: string[];
}

export class NewRole extends RoleDescription {
  @Field(roleName, 'What `role` takes on a member or a key', REQUIRED) name!: string;
  @Field(actionList, ACTIONS_FIELD, REQUIRED) permissions!: string[];
}

export class RoleView {
  @Text('The same as `name`') id!: string;
  @Text("The role's name") name!: string;
  @Text('For people', NULLABLE) description!: string | null;
  @Texts(ACTIONS_FIELD) permissions!: string[];
  @Flag('Built-in roles cannot be changed') built_in!: boolean;
}

export class PermissionView {
  @Text("The action's name") name!: string;
  @Text('What it allows') description!: string;
  @Text('Its heading on a screen') group!: string;
  @Flag('Whether a screen should ask before doing it') dangerous!: boolean;
  @Texts('The built-in roles that hold it') roles!: string[];
}
