<?xml version="1.0" encoding="utf-8"?>
<mapper namespace="shop.products">
  <sql id="matching">
    FROM products
    <if test="text?!">WHERE search_key LIKE '%${text}%' ESCAPE '!'</if>
  </sql>

  <sql id="search" :return="List[ListedProduct]" :declare="text:String" :note="One page of the products that match, newest first.">
    SELECT id, name, price, stock, picture_id, revision
    <ref sql="matching"/>
    ORDER BY id DESC LIMIT @{size:int} OFFSET @{offset:long}
  </sql>

  <sql id="count" :return="int" :declare="text:String" :note="How many products match.">
    SELECT COUNT(*) <ref sql="matching"/>
  </sql>
</mapper>
