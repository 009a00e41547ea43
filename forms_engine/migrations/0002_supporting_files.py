from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("forms_engine", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="attachment",
            name="holds",
            field=models.JSONField(blank=True, default=list),
        ),
        migrations.AddField(
            model_name="evaluation",
            name="imports_left_out",
            field=models.JSONField(
                blank=True, default=list, verbose_name="imported files left out"
            ),
        ),
    ]
