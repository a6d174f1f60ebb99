import {
  Body,
  Controller,
  Get,
  HttpCode,
  Module,
  Param,
  ParseIntPipe,
  Post,
  Query,
  ValidationPipe,
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify'
// biome-ignore lint/style/useImportType: Nest finds these classes through emitted metadata, which needs their values
import { OrdersQueryDto, UserDto } from './user-dto.js'

@Controller('users')
class UsersController {
  @Post()
  @HttpCode(200)
  update(@Body(new ValidationPipe({ groups: ['update'], whitelist: true, transform: true })) user: UserDto) {
    return { id: user.id, name: user.name }
  }

  @Get(':id/orders')
  orders(@Param('id', ParseIntPipe) id: number, @Query(new ValidationPipe({ transform: true })) query: OrdersQueryDto) {
    return { id, page: query.page, status: query.status }
  }
}

@Module({ controllers: [UsersController] })
class AppModule {}

export async function createNestApp() {
  const app = await NestFactory.create<NestFastifyApplication>(AppModule, new FastifyAdapter(), { logger: false })
  await app.init()
  return app.getHttpAdapter().getInstance()
}
