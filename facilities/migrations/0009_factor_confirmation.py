from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0008_daily_monitoring"),
    ]

    operations = [
        migrations.AddField(
            model_name="facility",
            name="factor_confirmed_by",
            field=models.CharField(
                blank=True, max_length=254, verbose_name="factor 1.087 confirmed by"
            ),
        ),
        migrations.AddField(
            model_name="facility",
            name="factor_confirmed_on",
            field=models.DateField(blank=True, null=True, verbose_name="factor 1.087 confirmed on"),
        ),
    ]
