<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:excerpt="http://wordpress.org/export/1.2/excerpt/"
  xmlns:content="http://purl.org/rss/1.0/modules/content/" xmlns:dc="http://purl.org/dc/elements/1.1/"
  xmlns:wp="http://wordpress.org/export/1.2/">
<channel>
  <title>The Harbour Gazette</title>
  <link>https://harbour.example</link>
  <wp:wxr_version>1.2</wp:wxr_version>
  <wp:author><wp:author_login>desk</wp:author_login><wp:author_display_name>Harbour desk</wp:author_display_name></wp:author>
  <item>
    <title>The ferry is back</title>
    <link>https://harbour.example/2021/03/ferry-is-back/</link>
    <dc:creator>desk</dc:creator>
    <content:encoded><![CDATA[The first ferry in two years left at dawn, with <em>forty</em> people on board.

[caption id="attachment_21" width="300"]<img src="https://harbour.example/wp-content/uploads/2021/03/ferry-300x167.png" alt="A red ferry" /> Leaving the harbour[/caption]

It runs to <a href="https://harbour.example/2021/03/summer-timetable/">the summer timetable</a> from Monday.

[gallery ids="21,22"]

[newsletter_form list="weekly"]]]></content:encoded>
    <wp:post_id>11</wp:post_id>
    <wp:post_date>2021-03-18 07:30:00</wp:post_date>
    <wp:post_date_gmt>2021-03-18 07:30:00</wp:post_date_gmt>
    <wp:post_name>ferry-is-back</wp:post_name>
    <wp:status>publish</wp:status>
    <wp:post_type>post</wp:post_type>
    <category domain="category" nicename="transport">Transport</category>
    <category domain="post_tag" nicename="ferry">ferry</category>
    <wp:postmeta><wp:meta_key>_thumbnail_id</wp:meta_key><wp:meta_value>21</wp:meta_value></wp:postmeta>
    <wp:comment><wp:comment_id>1</wp:comment_id><wp:comment_content>At last!</wp:comment_content></wp:comment>
  </item>
  <item>
    <title>Summer timetable &amp;amp; fares</title>
    <link>https://harbour.example/2021/03/summer-timetable/</link>
    <dc:creator>desk</dc:creator>
    <content:encoded><![CDATA[<!-- wp:heading -->
<h2>Departures</h2>
<!-- /wp:heading -->

<!-- wp:table -->
<figure class="wp-block-table"><table><thead><tr><th>From</th><th>First</th><th>Last</th></tr></thead><tbody><tr><td>The pier</td><td>6:00</td><td>21:00</td></tr><tr><td>The island</td><td>6:40</td><td>21:40</td></tr></tbody></table></figure>
<!-- /wp:table -->

<!-- wp:list -->
<ul><li>Adults pay €4<ul><li>or €6 with a bicycle</li></ul></li><li>Children go free</li></ul>
<!-- /wp:list -->]]></content:encoded>
    <wp:post_id>12</wp:post_id>
    <wp:post_date>2021-03-20 12:00:00</wp:post_date>
    <wp:post_date_gmt>2021-03-20 12:00:00</wp:post_date_gmt>
    <wp:post_name>summer-timetable</wp:post_name>
    <wp:status>publish</wp:status>
    <wp:post_type>post</wp:post_type>
    <category domain="category" nicename="transport">Transport</category>
  </item>
  <item>
    <title>A second ferry?</title>
    <link>https://harbour.example/?p=13</link>
    <dc:creator>desk</dc:creator>
    <content:encoded><![CDATA[Not confirmed yet.]]></content:encoded>
    <wp:post_id>13</wp:post_id>
    <wp:post_date>2021-03-25 16:00:00</wp:post_date>
    <wp:post_date_gmt>0000-00-00 00:00:00</wp:post_date_gmt>
    <wp:post_name></wp:post_name>
    <wp:status>draft</wp:status>
    <wp:post_type>post</wp:post_type>
  </item>
  <item>
    <title>About us</title>
    <link>https://harbour.example/about/</link>
    <dc:creator>desk</dc:creator>
    <content:encoded><![CDATA[News from the harbour, every week.]]></content:encoded>
    <wp:post_id>2</wp:post_id>
    <wp:post_date>2021-01-04 09:00:00</wp:post_date>
    <wp:post_date_gmt>2021-01-04 09:00:00</wp:post_date_gmt>
    <wp:post_name>about</wp:post_name>
    <wp:status>publish</wp:status>
    <wp:post_type>page</wp:post_type>
  </item>
  <item>
    <excerpt:encoded>The ferry</excerpt:encoded>
    <wp:post_id>21</wp:post_id>
    <wp:status>inherit</wp:status>
    <wp:post_type>attachment</wp:post_type>
    <wp:attachment_url>https://harbour.example/wp-content/uploads/2021/03/ferry.png</wp:attachment_url>
    <wp:postmeta><wp:meta_key>_wp_attachment_image_alt</wp:meta_key><wp:meta_value>A red ferry</wp:meta_value></wp:postmeta>
  </item>
  <item>
    <excerpt:encoded>The pier at sunset</excerpt:encoded>
    <wp:post_id>22</wp:post_id>
    <wp:status>inherit</wp:status>
    <wp:post_type>attachment</wp:post_type>
    <wp:attachment_url>https://harbour.example/wp-content/uploads/2021/03/pier.png</wp:attachment_url>
    <wp:postmeta><wp:meta_key>_wp_attachment_image_alt</wp:meta_key><wp:meta_value>A wooden pier</wp:meta_value></wp:postmeta>
  </item>
</channel>
</rss>
