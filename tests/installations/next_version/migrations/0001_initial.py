from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("accounts", "0001_initial")]
    operations = [migrations.RunSQL("UPDATE accounts_user SET job_title = 'Upgraded'")]
