from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('rostering', '0020_privacy'),
    ]

    operations = [
        migrations.AddField(
            model_name='worker',
            name='solver_fails',
            field=models.BooleanField(db_default=False),
        ),
    ]
