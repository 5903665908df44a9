import { Field, REQUIRED } from '#platform/http';
import { fieldTypes } from '#domain/records';

export class ClockReading {
  @Field(fieldTypes.timestamp, 'Business time; UTC unless it says otherwise', REQUIRED) now!: string;
}
