import 'reflect-metadata'
import { Type } from 'class-transformer'
import {
  ArrayMaxSize,
  IsArray,
  IsBoolean,
  IsDefined,
  IsEmail,
  IsEmpty,
  IsInt,
  IsOptional,
  IsString,
  Length,
  Matches,
  Max,
  Min,
  ValidateNested,
} from 'class-validator'

const always = { always: true }

class AddressDto {
  @IsString(always) @Length(1, 80, always) street: string
  @IsString(always) @Length(1, 40, always) city: string
  @IsString(always) @Matches(/^\d{5}$/, always) zip: string
}

export class UserDto {
  @IsEmpty({ groups: ['create'] }) @IsInt({ groups: ['update'] }) id: number
  @IsString(always) @Length(1, 50, always) name: string
  @IsEmail({}, always) email: string
  @IsInt(always) @Min(0, always) @Max(150, always) age: number
  @IsOptional(always) @IsBoolean(always) active: boolean
  @IsOptional(always) @IsArray(always) @ArrayMaxSize(10, always) @IsString({ each: true, ...always }) tags: string[]
  @IsDefined(always) @ValidateNested(always) @Type(() => AddressDto) address: AddressDto
}

export class OrdersQueryDto {
  @Type(() => Number) @IsInt() @Min(1) page: number
  @IsString() @Length(0, 20) status: string
}
