from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="treatmentunit",
            name="methods",
            field=models.TextField(
                blank=True, max_length=5000, verbose_name="sampling and analysis procedures"
            ),
        ),
        migrations.AddField(
            model_name="treatmentunit",
            name="process",
            field=models.TextField(blank=True, max_length=5000, verbose_name="process description"),
        ),
        migrations.AddField(
            model_name="treatmentunit",
            name="purpose",
            field=models.TextField(blank=True, max_length=5000, verbose_name="purpose of the test"),
        ),
        migrations.AddField(
            model_name="treatmentunit",
            name="quality_assurance",
            field=models.TextField(
                blank=True, max_length=5000, verbose_name="quality assurance procedures"
            ),
        ),
        migrations.AddField(
            model_name="treatmentunit",
            name="sampling_sites",
            field=models.TextField(blank=True, max_length=5000),
        ),
    ]
