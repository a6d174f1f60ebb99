<?xml version="1.0" encoding="utf-8"?>
<mapper namespace="bench">
  <sql id="person" :return="Map">SELECT id, name, email, age FROM people WHERE id = @{id:int}</sql>
</mapper>
